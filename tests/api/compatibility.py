"""Finds what in a new OpenAPI document could break a client written for an old one."""

_UPPER_BOUNDS = ("maximum", "maxLength", "maxItems")
_LOWER_BOUNDS = ("minimum", "minLength", "minItems")


def breaking_changes(old, new):
    return list(dict.fromkeys(_Comparison(old, new).documents()))


def _resolved(schema, document):
    if "allOf" in schema:
        [inner] = schema["allOf"]
        return _resolved(inner, document) | {k: v for k, v in schema.items() if k != "allOf"}
    if "$ref" in schema:
        return _resolved(document["components"]["schemas"][schema["$ref"].rpartition("/")[2]], document)
    return schema


class _Comparison:
    """A client may go on sending all that it could send, and must get nothing that it could not get."""

    def __init__(self, old, new):
        self.old, self.new = old, new

    def documents(self):
        # Generated clients name their classes after these.
        for name in self.old["components"]["schemas"].keys() - self.new["components"]["schemas"].keys():
            yield f"schema {name}: removed"
        if (
            self.old["components"]["securitySchemes"].keys()
            - self.new["components"]["securitySchemes"].keys()
        ):
            yield "a security scheme: removed"
        for path, operations in self.old["paths"].items():
            for method, old in operations.items():
                new = self.new["paths"].get(path, {}).get(method)
                changes = ["removed"] if new is None else self.operation(old, new)
                yield from (f"{method.upper()} {path}: {change}" for change in changes)

    def operation(self, old, new):
        for name in ("operationId", "tags", "security", "x-scope"):
            if old.get(name) != new.get(name):
                yield f"{name} changed"
        yield from self.schema(_parameters(old), _parameters(new), "parameters", sent=True)
        if "requestBody" in old or new.get("requestBody", {}).get("required"):
            yield from self.content(old.get("requestBody"), new.get("requestBody", {}), "body", sent=True)
        for status, answer in old["responses"].items():
            if status not in new["responses"]:
                yield f"{status} removed"
                continue
            new_answer = new["responses"][status]
            yield from self.content(answer, new_answer, status, sent=False)
            yield from self.schema(_headers(answer), _headers(new_answer), f"{status} headers", sent=False)
        for status in new["responses"].keys() - old["responses"].keys():
            if status.startswith("2"):
                yield f"{status} is a new kind of success"

    def content(self, old, new, place, sent):
        if old is None:
            yield f"{place} is now required"
            return
        for media_type, described in old.get("content", {}).items():
            if media_type not in new.get("content", {}):
                yield f"{place} {media_type} removed"
            else:
                yield from self.schema(described["schema"], new["content"][media_type]["schema"], place, sent)

    def schema(self, old, new, place, sent):
        old, new = _resolved(old, self.old), _resolved(new, self.new)
        if "oneOf" in old or "oneOf" in new:
            yield from self.alternatives(old.get("oneOf", [old]), new.get("oneOf", [new]), place, sent)
            return
        for name in ("type", "format", "pattern", *(["default"] if sent else [])):
            if old.get(name) != new.get(name):
                yield f"{place}: {name} changed"
        writer, reader = (old, new) if sent else (new, old)
        yield from (f"{place}: {change}" for change in _values_not_taken(writer, reader))
        for name, member in old.get("properties", {}).items():
            if name in new.get("properties", {}):
                yield from self.schema(member, new["properties"][name], f"{place}.{name}", sent)
            else:
                yield f"{place}.{name} removed"
        for name in ("items", "additionalProperties"):
            if isinstance(old.get(name), dict):
                yield from self.schema(old[name], new.get(name) or {}, f"{place}[]", sent)

    def alternatives(self, olds, news, place, sent):
        """Each form that may be written needs a form that reads it."""
        grid = [[list(self.schema(old, new, place, sent)) for new in news] for old in olds]
        for candidates in grid if sent else zip(*grid, strict=True):
            yield from min(
                candidates, key=lambda changes: (f"{place}: type changed" in changes, len(changes))
            )


def _values_not_taken(writer, reader):
    if writer.get("nullable") and not reader.get("nullable"):
        yield "null is not allowed for"
    if "enum" in reader and not set(writer.get("enum", [object()])) <= set(reader["enum"]):
        yield "enum lacks values"
    for name in sorted(set(reader.get("required", [])) - set(writer.get("required", []))):
        yield f"{name} is required but may be absent"
    for sign, names in ((1, _UPPER_BOUNDS), (-1, _LOWER_BOUNDS)):
        for name in names:
            if name in reader and (name not in writer or sign * writer[name] > sign * reader[name]):
                yield f"{name} is exceeded"


def _as_object(members):
    return {
        "properties": {name: member["schema"] for name, member in members.items()},
        "required": [name for name, member in members.items() if member.get("required")],
    }


def _parameters(operation):
    return _as_object({f"{p['in']} {p['name']}": p for p in operation.get("parameters", [])})


def _headers(response):
    return _as_object(response.get("headers", {}))
