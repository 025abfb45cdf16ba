"""What a figure shows, as arrays. Pictures and pages draw the same scene, each in its own way."""
