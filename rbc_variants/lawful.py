"""The twelve lawful variants. The first three have every trait between them, and the others a theme each."""

from collections.abc import Mapping
from types import MappingProxyType

from rbc_variants.traits import TRAITS
from rbc_variants.variant import Variant


def _variant(id: str, description: str, traits: str) -> Variant:
    return Variant(id, description, tuple(TRAITS[name] for name in traits.split()))


_VARIANTS = (
    _variant(
        "sluggish",
        "Answers everyone as late as it may, counts in tens of metres, and has no optional function.",
        "slow-radio slow-ground long-handover-timers short-link-timers short-authority more-room-a "
        "more-room-b low-tsr-identities no-options tens-of-metres unasked-in-stand-by type-a-asks-too "
        "fs-beyond-signal shortens-by-uem rejects-early-trains capacity-alarm-to-ctc ec-to-neighbours "
        "no-further-limits releases-without-neighbour refuses-at-tsr-limit trips-on-lost-contact "
        "order-left-to-balises no-linking never-repeats no-fault-alarms fewer-handover-messages "
        "refuses-shunting requests-once-a-minute ignores-invalid-commands merged-gradients "
        "speeds-by-category",
    ),
    _variant(
        "piecemeal",
        "Speaks when spoken to, spreads its packets over several messages, and stops a train when in doubt.",
        "short-handover-timers six-tsrs reticent nothing-in-stand-by os-into-next-section decimetres "
        "description-apart tsrs-apart orders-apart parameters-at-once values-with-authority "
        "lists-train-early ignores-early-calls capacity-alarm-to-maintenance shortens-by-cem "
        "withdraws-by-ending-session stops-on-timeout stops-on-clash stops-at-tsr-limit "
        "hangs-up-on-invalid-message hangs-up-without-cbi keeps-first-arrival reuses-stop-identities "
        "tsrs-for-the-front lagging-stamps asks-for-every-acknowledgement reminds-of-tsrs",
    ),
    _variant(
        "talkative",
        "Gives long authorities again and again in message 33, and skips what is only recommended.",
        "reports-by-the-clock long-link-timers long-authority times-the-request repeats-authority "
        "extra-general-messages call-on-to-end-of-section early-taf cem-before-shortening ends-short "
        "always-shifted reversed-packets padded-with-ones refuses-early-calls seldom-life-signs "
        "asks-for-less cuts-back-on-timeout silent-on-clash raises-tsr silent-at-tsr-limit "
        "no-advisory-texts cbi-not-informed csm-not-watched long-contact-time greets-driver "
        "revokes-passed-tsrs revokes-ignored-stops accepts-every-train orders-entry-early danger-point "
        "wide-neutral-sections wide-tsrs",
    ),
    _variant(
        "short-sighted",
        "Gives short authorities, and declares short times.",
        "short-authority short-link-timers short-handover-timers six-tsrs low-tsr-identities",
    ),
    _variant(
        "far-sighted",
        "Gives long authorities, declares long times, and has room for more trains.",
        "long-authority long-link-timers long-handover-timers times-the-request more-room-a more-room-b",
    ),
    _variant(
        "bare",
        "Does nothing that is optional, and little that is only recommended.",
        "no-options no-advisory-texts cbi-not-informed csm-not-watched reticent "
        "capacity-alarm-to-maintenance order-left-to-balises no-linking never-repeats no-fault-alarms "
        "fewer-handover-messages refuses-shunting",
    ),
    _variant(
        "stopping",
        "Takes an emergency stop for its safe reaction.",
        "shortens-by-cem stops-on-timeout stops-on-clash stops-at-tsr-limit trips-on-lost-contact "
        "revokes-ignored-stops reuses-stop-identities",
    ),
    _variant(
        "withdrawing",
        "Takes silence or hanging up for its safe reaction.",
        "ignores-early-calls releases-without-neighbour silent-on-clash silent-at-tsr-limit "
        "withdraws-by-ending-session long-contact-time hangs-up-on-invalid-message hangs-up-without-cbi "
        "keeps-first-arrival ignores-invalid-commands",
    ),
    _variant(
        "refusing",
        "Turns down what it cannot serve, and asks its neighbours for little.",
        "refuses-early-calls refuses-at-tsr-limit cuts-back-on-timeout asks-for-less shortens-by-uem",
    ),
    _variant(
        "reworded",
        "Decides as the reference does, but in other units, order, padding and fields, and in message 33.",
        "lagging-stamps tens-of-metres always-shifted reversed-packets padded-with-ones raises-tsr "
        "danger-point speeds-by-category tsrs-for-the-front",
    ),
    _variant(
        "other-handover",
        "Takes the other choice wherever a handover leaves one, and answers ground peers late.",
        "ec-to-neighbours times-the-request seldom-life-signs no-further-limits orders-apart slow-ground",
    ),
    _variant(
        "other-start",
        "Brings a train from its first call to full supervision by other steps.",
        "rejects-early-trains parameters-at-once values-with-authority lists-train-early "
        "capacity-alarm-to-ctc unasked-in-stand-by type-a-asks-too fs-beyond-signal accepts-every-train "
        "greets-driver requests-once-a-minute orders-entry-early",
    ),
)

VARIANTS: Mapping[str, Variant] = MappingProxyType({variant.id: variant for variant in _VARIANTS})
