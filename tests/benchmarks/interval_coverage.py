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
    table = table.set_index(["parameter", "n", "beta", "rho", "method"])
    for name, column in [("rho", "coverage"), ("rho", "mean_length"), ("alpha", "coverage")]:
        print(f"\n{column} for {name}")
        print(table.loc[name, column].unstack(sort=False).round(3).to_string())
