"""The paper's stages of phase estimation, with tables that are corrected for the estimate's blur."""
