"""Finding, reading, checking and selecting features. Nothing here touches a device."""
