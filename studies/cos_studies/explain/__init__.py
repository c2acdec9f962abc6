"""`cosf explain`: what lifting each constraint recovers, what could be built, and how much room is left."""
