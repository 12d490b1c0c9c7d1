from netdesigner.model.projection import *  # noqa: F403
