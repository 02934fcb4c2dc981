"""The pytest plugin that runs features on a bench. pytest loads `rbc_harness.plugin.main`."""
