"""The mathematics and rules of the conversion tables (part IV of the rules). Imports no Django."""
