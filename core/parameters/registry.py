"""The parameters that administrators can set. Apps add theirs in `AppConfig.ready`."""

from core.parameters.dated import Parameter

PARAMETERS: dict[str, Parameter] = {}


def register(*parameters: Parameter) -> None:
    for parameter in parameters:
        if PARAMETERS.setdefault(parameter.name, parameter) is not parameter:
            raise ValueError(f"Two parameters are named {parameter.name!r}.")
