pytest_plugins = ["rbc_steps.plugin"]
