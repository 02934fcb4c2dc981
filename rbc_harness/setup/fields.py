"""Kinds of value that several tables of the bench file have."""

import dataclasses
import ipaddress
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, StrictInt

from rbc_core.files.toml import did_you_mean
from rbc_core.runtime.base import Address


def parse_address(text: str) -> Address:
    host, _, port = text.rpartition(":")
    try:
        host = str(ipaddress.ip_address(host.removeprefix("[").removesuffix("]")))
        if 1 <= int(port) <= 0xFFFF:
            return Address(host, int(port))
    except ValueError:
        pass
    raise ValueError("must be an IP address and a port, such as 127.0.0.1:30993")


def _check_host(text: str) -> str:
    try:
        return str(ipaddress.ip_address(text))
    except ValueError:
        raise ValueError("must be an IP address of this machine, without a port") from None


def _check_port(port: str) -> str:
    # pyserial's other URLs write to files or load classes.
    scheme, is_url, _ = port.partition("://")
    if not port.isprintable() or (is_url and scheme not in ("socket", "rfc2217")):
        raise ValueError(
            "must be a serial device, such as /dev/ttyUSB0 or COM3, or a socket:// or rfc2217:// URL"
        )
    return port


def _check_command(words: Any) -> Any:
    if not isinstance(words, list | tuple):
        raise ValueError(
            'must be a list of the program and its arguments, as in ["pdu", "cycle"]; no shell is used'
        )
    if any(isinstance(word, str) and "\0" in word for word in words):
        raise ValueError("holds a NUL character")
    return words


def keys_of(settings: type) -> BeforeValidator:
    """For a dataclass what a `Table` does by itself: a misspelt key is an error with a suggestion."""
    known = {field.name: field.type for field in dataclasses.fields(settings)}

    def check(data: Any) -> Any:
        for key, value in data.items() if isinstance(data, dict) else ():
            if key not in known:
                raise ValueError(f"unknown key '{key[:40]}'{did_you_mean(key[:40], known)}")
            if isinstance(value, bool) != (known[key] is bool):
                raise ValueError(f"{key} is {'' if known[key] is bool else 'not '}written as true or false")
        return data

    return BeforeValidator(check)


AddressText = Annotated[str, AfterValidator(lambda text: str(parse_address(text)))]
HostText = Annotated[str, AfterValidator(_check_host)]
PortText = Annotated[str, Field(min_length=1, max_length=1000), AfterValidator(_check_port)]
BaudRate = Annotated[StrictInt, Field(ge=50, le=4_000_000)]
Id24 = Annotated[StrictInt, Field(ge=0, le=0xFFFFFF)]
Command = Annotated[tuple[str, ...], BeforeValidator(_check_command), Field(min_length=1, max_length=100)]
