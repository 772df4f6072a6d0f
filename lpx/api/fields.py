"""A base for results whose fields can be read both as attributes and by key, as SciPy's can."""

from collections.abc import Iterator, Mapping
from typing import Any, ClassVar


class Fields(Mapping[str, Any]):
    """A read-only mapping from each name in `_FIELDS` to the attribute of that name."""

    _FIELDS: ClassVar[tuple[str, ...]]

    def __getitem__(self, field: str) -> Any:
        if field not in self:
            raise KeyError(field)
        return getattr(self, field)

    def __contains__(self, field: object) -> bool:
        return field in self._FIELDS

    def __iter__(self) -> Iterator[str]:
        return iter(self._FIELDS)

    def __len__(self) -> int:
        return len(self._FIELDS)
