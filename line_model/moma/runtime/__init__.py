"""When a search stops, and the threads that it runs on."""
