"""The rates that follow from an engineering project's data, each on the safe side.

They are in the model because `Network.terms` applies them, so that none is stored and none can be
out of date. The true calculations that they approximate are in `netdesigner.engineering`.
"""
