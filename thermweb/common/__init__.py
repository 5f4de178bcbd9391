"""What every app uses and no app owns: form fields, figures, SVG, PDF rendering and middleware."""
