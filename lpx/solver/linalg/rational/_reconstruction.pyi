from gmpy2 import mpz

def reconstruct(value: mpz, modulus: mpz, numerator_bits: int) -> tuple[mpz, mpz]:
    """Rational reconstruction: n and d > 0 with n ≡ d · value, and n of at most so many bits.

    They come from the first remainder that small in the extended Euclidean algorithm. The caller
    must judge whether d is small enough to trust.
    """
