"""Where the recorder's rows come from: instruments, a simulated bench, or a log played back."""
