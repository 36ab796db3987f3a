"""Five published studies, run and compared with what their authors printed."""
