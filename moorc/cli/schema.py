"""`moorc schema`."""


def schema() -> None:
    """Print the JSON schema of a study file, for editors."""
    from moorc.study.json_schema import schema_text

    print(schema_text(), end="")
