"""Lazy, shared gates that know their inverse and their cost."""
