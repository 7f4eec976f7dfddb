"""The one procedure behind `prefectures-2020` and its back-test, from statistics to rate files."""
