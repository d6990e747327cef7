"""The FCS files of flow and mass cytometers."""
