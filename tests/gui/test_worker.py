import threading

from netdesigner import InputError
from tests.gui.user import wait_until


def test_reports_and_the_value_arrive_in_order_on_the_gui_thread(window):
    seen = []

    def work(report, stop):
        for at in range(500):
            report(at)
        return "done"

    window.jobs.start(
        work,
        on_progress=seen.extend,
        on_done=lambda value: seen.extend([value, threading.current_thread()]),
    )
    wait_until(lambda: "done" in seen)
    assert seen == [*range(500), "done", threading.main_thread()]


def test_stop_cancels_a_labelled_job_and_keeps_what_it_returns(user):
    values = []
    user.window.jobs.start(lambda _, stop: stop.wait(60), label="Waiting", on_done=values.append)
    assert user.window.status.busy.text() == "Waiting"
    user.press("Shift+F5")
    wait_until(lambda: values)
    assert values == [True]


def test_an_error_in_a_job_is_shown(user):
    def work(report, stop):
        raise InputError("that will not do")

    job = user.window.jobs.start(work)
    wait_until(lambda: job not in user.window.jobs.running)
    assert user.read_message() == "that will not do"
