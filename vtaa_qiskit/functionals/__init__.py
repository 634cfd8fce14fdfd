"""One number c†x, by amplitude estimation round a solver, with the whole bill."""
