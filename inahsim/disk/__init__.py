"""Writing files safely, and the HDF5 conventions that all stored files share."""
