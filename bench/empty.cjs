// Running this shows what starting Node costs.
