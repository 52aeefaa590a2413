from tables.importers import averages, official

__all__ = ["averages", "official"]
