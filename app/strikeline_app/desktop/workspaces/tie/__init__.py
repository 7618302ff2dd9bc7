"""The Tie workspace: synthetics against the seismic data, and the wavelets."""
