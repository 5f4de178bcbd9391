"""What leaves the station once it is signed: for the client, and for the competent authority."""
