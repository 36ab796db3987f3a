import signal

import pytest

from moorc.cli.stopping import interrupts_unwrapped, signals_as_interrupts


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_that_a_library_wraps_is_still_an_interrupt(number):
    def library():
        try:
            signal.raise_signal(number)
        except KeyboardInterrupt as error:
            raise ValueError(f"Error calling function: {error!r}") from None

    # A shell starts background jobs with SIGINT ignored.
    before = signal.signal(number, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt), signals_as_interrupts(), interrupts_unwrapped():
            library()
        assert signal.getsignal(number) == signal.default_int_handler
    finally:
        signal.signal(number, before)


def test_other_errors_pass_as_they_are():
    with pytest.raises(ValueError, match="real"), signals_as_interrupts(), interrupts_unwrapped():
        raise ValueError("real")
