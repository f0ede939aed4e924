"""The compiled engine: domains, the trail, the queue and a file for each propagator."""
