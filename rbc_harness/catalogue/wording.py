"""The clauses' summaries in either language, and our own names for the topics. All are model-written."""

import csv
from functools import cache
from pathlib import Path

from rbc_harness.catalogue import catalogue, within

CHAPTERS = {
    "5": ("General", "总体要求"),
    "6": ("Functions", "功能"),
    "7": ("Interfaces", "接口"),
    "8": ("Capacity", "容量"),
    "9": ("Dependability", "可靠性与安全性"),
    "10": ("Power supply", "电源"),
    "11": ("EMC and lightning", "电磁兼容与防雷"),
    "12": ("Environment", "环境"),
}
_TOPICS = {
    "6.1": ("Start-up", "启动"),
    "6.2": ("Safe connections", "安全连接"),
    "6.3": ("Registration", "注册与注销"),
    "6.4": ("Movement authority", "行车许可"),
    "6.5": ("Level transitions", "等级转换"),
    "6.6": ("Handover", "RBC 移交"),
    "6.7": ("Speed restrictions", "临时限速"),
    "6.8": ("Neutral sections", "过分相"),
    "6.9": ("Shunting", "调车"),
    "6.10": ("Emergency stops", "紧急停车"),
    "6.11": ("Maintenance", "诊断与维护"),
    "6.12": ("Keys", "密钥"),
    "6.13": ("Other functions", "其他功能"),
    "7.1": ("All interfaces", "接口通则"),
    "7.2": ("Interlocking", "联锁接口"),
    "7.3": ("TSRS", "TSRS 接口"),
    "7.4": ("Neighbouring RBCs", "相邻 RBC 接口"),
    "7.5": ("GSM-R", "GSM-R 接口"),
    "7.6": ("CTC", "CTC 接口"),
    "7.7": ("CSM", "CSM 接口"),
    "7.8": ("Interface analyser", "接口分析仪"),
}


@cache
def _chinese() -> dict[str, str]:
    with Path(__file__).with_name("summaries.zh.csv").open(encoding="utf-8", newline="") as file:
        return {row["clause"]: row["summary"] for row in csv.DictReader(file)}


def summary_of(clause: str, language: str) -> str:
    return _chinese()[clause] if language == "zh" else catalogue()[clause].summary


def chapter_of(clause: str, language: str) -> str:
    number = clause.partition(".")[0]
    return f"{number} {CHAPTERS[number][language == 'zh']}"


def topic_of(clause: str, language: str) -> str:
    named = (
        f"{number} {names[language == 'zh']}" for number, names in _TOPICS.items() if within(clause, number)
    )
    return next(named, chapter_of(clause, language))
