"""Every file that is read or written goes through here."""
