"""The author's data files, in WolfgangErb/GBFlearn at a pinned commit."""

COMMIT = "8a67216c7678d522111e6c8933888a46b1c86082"
HOST = f"https://raw.githubusercontent.com/WolfgangErb/GBFlearn/{COMMIT}/Matlab/data"

FILES = {
    "two_moons": "data_2moon.mat",
    "slashed_o": "data_emptyset.mat",
    "wbc": "data_WBC.mat",
    "ionosphere": "data_ionosphere.mat",
}
SHA256 = {
    "data_2moon.mat": "75c4261b47df3e73dcd0d8532c8a046f23465e4c128091a10d163940d21d1e12",
    "data_emptyset.mat": "0fa1112af29279f60567d07261fa0c4c69eb11cfefd5be645f2ad8a5387a9650",
    "data_WBC.mat": "55a19b77a32440bb6f5b1df3e85d8aa0ff24449e6e86a7d303a577992a978ba7",
    "data_ionosphere.mat": "82bfbe52a1407bb9619018149984c7db09980b424e4cfde439596af1e3a0559a",
}
SYNTHETIC = ("two_moons", "slashed_o")
