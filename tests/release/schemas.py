"""A message's JSON Schema as facts. What comes in may widen. What goes out may gain fields, but no types."""

_LIMITS = ("minimum", "maximum", "minLength", "maxLength", "minItems", "maxItems")


def schema_facts(name, schema, direction):
    return _facts(name, schema, schema.get("$defs", {}), direction == "in")


def _facts(name, schema, definitions, inbound):
    forms = list(_forms(schema, definitions))
    types = sorted({form["type"] for form in forms})
    if inbound:
        yield from ((f"{name} accepts {each}", True) for each in types)
    else:
        yield f"{name} types", types
    for form in forms:
        yield from ((f"{name} value {value}", True) for value in form.get("enum", ()))
        for limit in _LIMITS:
            if inbound and limit in form:
                yield f"{name} as {form['type']} {limit}", form[limit]
        if not inbound and "prefixItems" in form:
            yield f"{name} length", len(form["prefixItems"])
        if inbound and form["type"] == "object":
            yield f"{name} requires", form.get("required", [])
        for field, inner in form.get("properties", {}).items():
            if inbound and "default" in inner:
                yield f"{name}.{field} default", inner["default"]
            yield from _facts(f"{name}.{field}", inner, definitions, inbound)
        for index, inner in enumerate(form.get("prefixItems", ())):
            yield from _facts(f"{name}[{index}]", inner, definitions, inbound)
        if "items" in form:
            yield from _facts(f"{name}[]", form["items"], definitions, inbound)


def _forms(schema, definitions):
    """The alternatives that a schema allows, each with a single type."""
    if "$ref" in schema:
        yield from _forms(definitions[schema["$ref"].rpartition("/")[2]], definitions)
    elif alternatives := schema.get("anyOf") or schema.get("oneOf"):
        for alternative in alternatives:
            yield from _forms(alternative, definitions)
    else:
        types = schema.get("type", "anything")
        yield from (schema | {"type": each} for each in ([types] if isinstance(types, str) else types))
