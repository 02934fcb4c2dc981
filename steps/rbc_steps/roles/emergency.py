"""The messages of emergency stops, trips and shunting."""

from rbc_core.wire.radio import ToTrain
from rbc_steps.roles.terms import Terms, numbered

TERMS = Terms(
    messages={
        ("a ", "conditional emergency stop", "有条件紧急停车消息"): numbered(
            ToTrain.CONDITIONAL_EMERGENCY_STOP
        ),
        ("a ", "revocation of an emergency stop", "取消紧急停车消息"): numbered(
            ToTrain.EMERGENCY_STOP_REVOCATION
        ),
        ("a ", "recognition of the exit from trip", "确认退出TR模式消息"): numbered(
            ToTrain.TRIP_EXIT_RECOGNISED
        ),
        ("a ", "shunting authorisation", "调车许可"): numbered(ToTrain.SHUNTING_AUTHORISED),
        ("a ", "refusal of shunting", "拒绝调车消息"): numbered(ToTrain.SHUNTING_REFUSED),
        ("an ", "answer about shunting", "调车许可或拒绝调车消息"): numbered(
            ToTrain.SHUNTING_AUTHORISED, ToTrain.SHUNTING_REFUSED
        ),
    },
)
