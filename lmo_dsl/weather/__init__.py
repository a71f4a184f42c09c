"""Windows, daylight, and the typed face of the kernel."""
