"""The coverage and length of 95% confidence sets, by simulation. Takes about ten minutes."""

from concurrent.futures import ProcessPoolExecutor

import asymlearn as al

if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        table = al.study.coverage(
            n=[4, 10, 20],
            beta=[3, 20],
            rho=[0.05, 0.5, 0.95],
            parameters=["rho", "alpha"],
            replicates=2000,
            rng=1,
            executor=pool,
        )
    for name, column in [("rho", "coverage"), ("rho", "mean_length"), ("alpha", "coverage")]:
        print(f"\n{column} for {name}")
        rows = table[table["parameter"] == name]
        print(rows.pivot_table(column, ["n", "beta", "rho"], "method", sort=False).round(3))
