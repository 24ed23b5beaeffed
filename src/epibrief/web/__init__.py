"""The web app: a thin door onto the library, on the user's own machine."""
