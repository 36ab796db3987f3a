"""Reading and writing what people type and save: text, TOML, tables, numbers and names."""
