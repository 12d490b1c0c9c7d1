"""The last frame is shifted in a pan and kept up in a solve, and must give way to a new one."""

import numpy as np
import pytest

from netdesigner.editing.generators import geometric
from netdesigner.gui.canvas import frames
from tests.gui.user import wait_until


def pixels(canvas):
    image = canvas.grab().toImage()
    return np.frombuffer(image.constBits(), np.uint8).astype(int)


@pytest.mark.parametrize("magnification", [1, 1.5])
def test_a_shifted_frame_looks_like_a_new_one_and_is_replaced_at_rest(
    user, monkeypatch, magnification
):
    canvas, whole, paint = user.canvas, [], frames.Frame.paint
    user.load(geometric(800))
    user.problems()
    canvas.restyle(names=False)
    canvas.magnify(magnification)
    canvas.zoom(5)
    before = pixels(canvas)

    def counting(frame, image, labelled=True):
        whole.append(labelled)
        return paint(frame, image, labelled)

    monkeypatch.setattr(frames.Frame, "paint", counting)
    for step in (40 + 22j, -90j, -14):
        canvas.look(canvas.camera.panned(step))
        shifted = pixels(canvas)
    assert whole == [False] * 4
    wait_until(lambda: whole[-1] and canvas.up_to_date)
    fresh = pixels(canvas)
    assert (abs(fresh - shifted) > 60).mean() < (abs(fresh - before) > 60).mean() / 50


def test_the_end_of_a_solve_is_shown_without_waiting_for_the_other_thread(villager):
    canvas = villager.canvas
    before = pixels(canvas)
    canvas.set_solving(True)
    canvas.restyle(candidates=False)
    assert (pixels(canvas) == before).all()
    canvas.set_solving(False)
    assert (pixels(canvas) != before).any() and canvas.up_to_date
