"""Times and limits that the standard leaves to the vendor. The reference follows its declaration."""

from rbc_variants.trait import add_trait

add_trait(
    "short-authority",
    "An authority reaches at most 12 km ahead of the train.",
    declares={"max_authority_m": 12_000},
)
add_trait(
    "long-authority",
    "An authority reaches up to 36 km, which is more than one distance in metres can hold.",
    declares={"max_authority_m": 36_000},
)
add_trait(
    "short-link-timers",
    "It soon takes a silent train or ground peer for lost.",
    declares={
        "startup_s": 20.0,
        "clock_sync_s": 6.0,
        "link_silence_s": 15.0,
        "radio_timeout_s": 12.0,  # releasing the connection raises the alarm, so no later than that
        "deregistration_s": 20.0,
        "cbi_timeout_s": 2.0,
        "tsrs_timeout_s": 4.0,
        "ctc_timeout_s": 4.0,
        "csm_timeout_s": 5.0,
    },
)
add_trait(
    "long-link-timers",
    "It waits long for a silent train or ground peer.",
    declares={
        "startup_s": 60.0,
        "clock_sync_s": 20.0,
        "link_silence_s": 100.0,
        "radio_timeout_s": 50.0,
        "deregistration_s": 180.0,
        "cbi_timeout_s": 6.0,
        "tsrs_timeout_s": 12.0,
        "ctc_timeout_s": 15.0,
        "csm_timeout_s": 20.0,
    },
)
add_trait(
    "short-handover-timers",
    "Its times for handovers, level transitions and repeated stops are short.",
    declares={
        "level_entry_s": 10.0,
        "level_entry_m": 80,
        "border_occupation_s": 6.0,
        "handover_resend_s": 2.0,
        "handover_ack_s": 2.0,
        "handover_radio_loss_s": 20.0,
        "handover_report_s": 40.0,
        "handover_hold_s": 25.0,
        "handover_start_s": 5.0,
        "neighbour_timeout_s": 6.0,
        "emergency_repeat_s": 4.0,
    },
)
add_trait(
    "long-handover-timers",
    "Its times for handovers, level transitions and repeated stops are long.",
    declares={
        "level_entry_s": 40.0,
        "level_entry_m": 500,
        "border_occupation_s": 20.0,
        "handover_resend_s": 7.0,
        "handover_ack_s": 10.0,
        "handover_radio_loss_s": 70.0,
        "handover_report_s": 120.0,
        "handover_hold_s": 100.0,
        "neighbour_timeout_s": 15.0,
        "emergency_repeat_s": 10.0,
    },
)
add_trait(
    "times-the-request",
    "It times the start of a handover by the acknowledgement of message 202 (6.6.46b).",
    only="B",
    declares={"handover_start_check": "route_request", "handover_start_s": 16.0},
)
add_trait("ec-to-neighbours", "Its links to neighbours use EC (7.1.9).", only="A", neighbour_mode="EC")
add_trait(
    "low-tsr-identities",
    "It gives trains the TSR identities 0 to 54 (6.7.16).",
    declares={"tsr_identities": (0, 54)},
)
add_trait(
    "six-tsrs", "An authority holds at most 6 TSRs (6.7.10).", only="A", declares={"max_tsrs_in_authority": 6}
)
