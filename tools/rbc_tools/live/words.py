"""The page's words. Each English one is its own key."""

from rbc_harness.results.model import Language

_CHINESE = {
    "RBC maintenance": "RBC 维护终端",
    "rbclab's reference RBC": "rbclab 参考 RBC",
    "The RBC does not answer. What is shown is out of date.": "RBC 无应答，所示内容已过时。",
    "in service": "运行中",
    "awaiting initialisation": "等待初始化",
    "out of service": "未投入运行",
    "Links": "链路",
    "up": "正常",
    "down": "中断",
    "Track": "站场图",
    "occupied": "占用",
    "route set": "已办理进路",
    "authority": "行车许可",
    "speed restriction": "临时限速",
    "Trains": "列车",
    "Engine": "车载编号",
    "Running number": "车次号",
    "Level": "等级",
    "Mode": "模式",
    "Speed": "速度",
    "Front": "前端位置",
    "End of authority": "行车许可终点",
    "Routes": "进路",
    "normal": "正常",
    "call-on": "引导",
    "in use": "使用中",
    "unavailable": "不可用",
    "Speed restrictions": "临时限速",
    "Anomalies": "异常",
    "Alarms": "报警",
    "none": "无",
    "all grades": "全部级别",
    "critical": "严重",
    "major": "重要",
    "minor": "一般",
    "info": "提示",
    "Time": "时间",
    "Grade": "级别",
    "Source": "来源",
    "Code": "代码",
    "Keyword": "关键字",
    "Text": "内容",
    "events too": "包括事件",
}


def say(words: str, language: Language) -> str:
    return _CHINESE.get(words, words) if language == "zh" else words
