"""Years short of 要介護 2 (Takahashi et al.)."""

from inahsim.care.borderline.expectancy import borderline_expectancy, borderline_gains

__all__ = ["borderline_expectancy", "borderline_gains"]
