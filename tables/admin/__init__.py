from tables.admin import averages, editions

__all__ = ["averages", "editions"]
