"""The declared time after which a silent CSM counts as lost."""

from rbc_steps.roles.terms import Terms

TERMS = Terms(
    durations={
        ("the declared CSM time-out", "声明的CSM通信超时时间"): lambda declared: declared.csm_timeout_s
    }
)
