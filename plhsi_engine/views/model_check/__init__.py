"""The Model check page: four assumptions, each as one small plot and one sentence."""
