//! Textures, volumes, audio and video, and stand-ins for the site's own.
