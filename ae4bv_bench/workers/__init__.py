"""Clean processes that work beside the caller. They are started once and reused, and never forked.

A fork would copy the caller's sockets, and the locks that its other threads hold.
"""
