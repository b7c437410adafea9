"""Settings: what can be set, and where the values come from."""

from agent.settings.loading import load_settings
from agent.settings.model import Settings

__all__ = ["Settings", "load_settings"]
