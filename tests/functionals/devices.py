from qiskit.providers.fake_provider import GenericBackendV2

NOISY = GenericBackendV2(40, coupling_map=[[each, each + 1] for each in range(39)], seed=0).target
"""Far quicker to load than a fake of IBM's, and to look through."""
