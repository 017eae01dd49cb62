"""The statistics that both engines need."""
