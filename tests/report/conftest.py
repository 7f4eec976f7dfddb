from tests.figures.conftest import brief, extinct, odd

__all__ = ["brief", "extinct", "odd"]
