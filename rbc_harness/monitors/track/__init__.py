"""The picture of track and trains that monitors share, and the monitors on track safety."""
