"""The declared times after which a silent peer counts as lost."""

from rbc_steps.roles.terms import Terms

TERMS = Terms(
    durations={
        ("the declared CBI time-out", "声明的联锁通信超时时间"): lambda declared: declared.cbi_timeout_s,
        ("the declared TSRS time-out", "声明的TSRS通信超时时间"): lambda declared: declared.tsrs_timeout_s,
        ("the declared CTC time-out", "声明的CTC通信超时时间"): lambda declared: declared.ctc_timeout_s,
        ("the declared radio time-out", "声明的无线通信超时时间"): lambda declared: declared.radio_timeout_s,
    }
)
