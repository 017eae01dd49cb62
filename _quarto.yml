project:
  type: book
  output-dir: _book
  pre-render: dev.py run python tools/run_notebooks.py
  post-render:
    - dev.py run python tools/math_font.py
    - dev.py run python tools/build_live.py

book:
  title: asymlearn
  subtitle: A course on asymptotic regression, and the library that goes with it
  search: true
  page-navigation: true
  sidebar:
    collapse-level: 1
  chapters:
    # Quarto wants the home page at the root; it includes nbs/index.qmd.
    - index.qmd
    - part: "The course"
      chapters:
        - nbs/course/01-the-curve.ipynb
        - nbs/course/02-least-squares.ipynb
        - nbs/course/03-the-iterations.ipynb
        - nbs/course/04-ratio-estimators.ipynb
        - nbs/course/05-the-d-matrix.ipynb
        - nbs/course/06-a-sampling-study.ipynb
        - nbs/course/07-intervals-for-a-curve.ipynb
        - nbs/course/08-fiellers-theorem.ipynb
        - nbs/course/09-a-bounded-parameter.ipynb
        - nbs/course/10-planning-an-experiment.ipynb
        - nbs/course/11-bias-and-curvature.ipynb
        - nbs/course/12-group-averages.ipynb
        - nbs/course/13-sums-of-exponentials.ipynb
        - nbs/course/14-rotation-experiments.ipynb
        - nbs/course/15-one-curve-for-all.ipynb
    - nbs/notation.qmd
    - nbs/instructors.qmd
    - part: "Guides"
      chapters:
        - nbs/guide/fit-your-own-file.ipynb
        - nbs/guide/from-nls-and-curve-fit.ipynb
        - nbs/guide/sampling-studies.ipynb
        - nbs/guide/exact-intervals-and-planning.ipynb
        - nbs/guide/any-model.ipynb
        - nbs/guide/your-own-trial.ipynb
    - part: "The papers"
      chapters:
        - nbs/papers/johnston-grandage-1962.ipynb
        - nbs/papers/shih-1966-intervals.ipynb
        - nbs/papers/shih-1966-rotations.ipynb
        - nbs/papers/mong-wang-1994.ipynb
        - nbs/papers/mcgilchrist-1968.ipynb
        - nbs/papers/nair-shrivastava-1942.ipynb
        - nbs/papers/errata.ipynb
    - nbs/references.qmd
    - part: "API reference"
      chapters:
        - nbs/reference/fitting.ipynb
        - nbs/reference/methods.ipynb
        - nbs/reference/inference.ipynb
        - nbs/reference/rotation.ipynb
        - nbs/reference/teaching.ipynb
        - nbs/reference/published.ipynb
    - part: "Library: the solver"
      chapters:
        - nbs/library/curve/solver/problem.ipynb
        - nbs/library/curve/solver/shape.ipynb
        - nbs/library/curve/solver/section.ipynb
        - nbs/library/curve/solver/search.ipynb
        - nbs/library/curve/solver/fixed_beta.ipynb
        - nbs/library/curve/solver/solve.ipynb
    - part: "Library: inference"
      chapters:
        - nbs/library/curve/inference/estimate.ipynb
        - nbs/library/base/statistics/sets.ipynb
        - nbs/library/curve/inference/wald.ipynb
        - nbs/library/curve/inference/profile.ipynb
        - nbs/library/curve/inference/bootstrap.ipynb
        - nbs/library/curve/inference/intervals.ipynb
        - nbs/library/curve/inference/inverse.ipynb
        - nbs/library/curve/inference/forms.ipynb
        - nbs/library/base/statistics/lack_of_fit.ipynb
    - part: "Library: exact sets and regions"
      chapters:
        - nbs/library/base/statistics/inversion.ipynb
        - nbs/library/curve/inference/tangent.ipynb
        - nbs/library/curve/inference/exact.ipynb
        - nbs/library/curve/inference/joint.ipynb
        - nbs/library/curve/inference/shadow.ipynb
        - nbs/library/result/region.ipynb
        - nbs/library/drawing/regions.ipynb
    - part: "Library: any model"
      chapters:
        - nbs/library/general/formula/model.ipynb
        - nbs/library/general/formula/parser.ipynb
        - nbs/library/general/formula/derivatives.ipynb
        - nbs/library/general/formula/function.ipynb
        - nbs/library/general/search/regression.ipynb
        - nbs/library/general/search/minimize.ipynb
        - nbs/library/general/search/refit.ipynb
        - nbs/library/models/named.ipynb
        - nbs/library/base/input/columns.ipynb
        - nbs/library/models/recipe.ipynb
        - nbs/library/models/specify.ipynb
        - nbs/library/general/inference/profile.ipynb
        - nbs/library/general/inference/uncertainty.ipynb
    - part: "Library: the classical iterations"
      chapters:
        - nbs/library/iterative/path.ipynb
        - nbs/library/iterative/newton.ipynb
        - nbs/library/iterative/rho.ipynb
        - nbs/library/fitting/curve/iterative.ipynb
    - part: "Library: bias and curvature"
      chapters:
        - nbs/library/general/nonlinearity/expansion.ipynb
        - nbs/library/general/nonlinearity/curvature.ipynb
        - nbs/library/general/nonlinearity/resampling.ipynb
        - nbs/library/general/nonlinearity/jackknife.ipynb
    - part: "Library: fits and results"
      chapters:
        - nbs/library/fitting/curve/fit.ipynb
        - nbs/library/fitting/curve/many.ipynb
        - nbs/library/result/fit.ipynb
        - nbs/library/result/estimates.ipynb
        - nbs/library/result/inference.ipynb
        - nbs/library/result/nonlinearity.ipynb
        - nbs/library/fitting/curve/notes.ipynb
        - nbs/library/base/summary.ipynb
        - nbs/library/drawing/figure.ipynb
        - nbs/library/drawing/fits.ipynb
        - nbs/library/fitting/model/fit.ipynb
        - nbs/library/fitting/compare.ipynb
        - nbs/library/result/contract.ipynb
        - nbs/library/fitting/curve/adapter.ipynb
        - nbs/library/fitting/curve/region.ipynb
        - nbs/library/fitting/model/adapter.ipynb
        - nbs/library/fitting/model/region.ipynb
    - part: "Library: ratio estimators"
      chapters:
        - nbs/library/ratio/matrix.ipynb
        - nbs/library/ratio/estimators.ipynb
        - nbs/library/ratio/information.ipynb
        - nbs/library/ratio/approximations.ipynb
        - nbs/library/ratio/portman.ipynb
        - nbs/library/ratio/choices.ipynb
        - nbs/library/fitting/curve/ratio.ipynb
    - part: "Library: ratios and bounded means"
      chapters:
        - nbs/library/intervals/fieller.ipynb
        - nbs/library/intervals/tails.ipynb
        - nbs/library/intervals/quadrature.ipynb
        - nbs/library/intervals/interpolation.ipynb
        - nbs/library/intervals/readings.ipynb
        - nbs/library/intervals/bounded.ipynb
        - nbs/library/intervals/length.ipynb
    - part: "Library: sums of exponentials"
      chapters:
        - nbs/library/exponentials/model.ipynb
        - nbs/library/exponentials/search.ipynb
        - nbs/library/exponentials/support.ipynb
        - nbs/library/exponentials/difference.ipynb
        - nbs/library/fitting/exponentials/adapter.ipynb
        - nbs/library/fitting/exponentials/fit.ipynb
    - part: "Library: group averages"
      chapters:
        - nbs/library/averages/groups.ipynb
        - nbs/library/averages/estimator.ipynb
        - nbs/library/averages/best.ipynb
        - nbs/library/averages/fit.ipynb
        - nbs/library/ratio/group_sums.ipynb
    - part: "Library: the algebra"
      chapters:
        - nbs/library/symbolic/matrix.ipynb
        - nbs/library/symbolic/polynomials.ipynb
        - nbs/library/symbolic/moments.ipynb
        - nbs/library/symbolic/identities.ipynb
        - nbs/library/symbolic/normal_equations.ipynb
        - nbs/library/symbolic/difference.ipynb
        - nbs/library/symbolic/averages.ipynb
        - nbs/library/symbolic/transformations.ipynb
    - part: "Library: planning"
      chapters:
        - nbs/library/design/precision.ipynb
        - nbs/library/design/size.ipynb
        - nbs/library/design/optimal.ipynb
    - part: "Library: rotation experiments"
      chapters:
        - nbs/library/rotation/field/layout.ipynb
        - nbs/library/rotation/field/simulate.ipynb
        - nbs/library/rotation/errors/factors.ipynb
        - nbs/library/rotation/errors/rows.ipynb
        - nbs/library/rotation/errors/trial.ipynb
        - nbs/library/rotation/errors/projection.ipynb
        - nbs/library/rotation/errors/strata.ipynb
        - nbs/library/rotation/errors/variances.ipynb
        - nbs/library/rotation/errors/components.ipynb
        - nbs/library/rotation/field/transform.ipynb
        - nbs/library/rotation/errors/split_plot.ipynb
        - nbs/library/rotation/errors/estimates.ipynb
        - nbs/library/rotation/errors/means.ipynb
        - nbs/library/rotation/errors/scatter.ipynb
        - nbs/library/rotation/years/patterson.ipynb
        - nbs/library/rotation/years/seasons.ipynb
        - nbs/library/rotation/years/trends.ipynb
        - nbs/library/rotation/years/growth_model.ipynb
        - nbs/library/rotation/years/growth_search.ipynb
        - nbs/library/rotation/years/growth.ipynb
        - nbs/library/rotation/response/spread.ipynb
        - nbs/library/rotation/response/curve.ipynb
        - nbs/library/rotation/response/profile.ipynb
        - nbs/library/rotation/response/worth.ipynb
        - nbs/library/rotation/response/solution.ipynb
        - nbs/library/rotation/response/partition.ipynb
        - nbs/library/rotation/response/result.ipynb
        - nbs/library/rotation/response/fit.ipynb
        - nbs/library/rotation/pictures.ipynb
        - nbs/library/plots/strata.ipynb
        - nbs/library/widgets/rotation.ipynb
        - nbs/library/published/clarion_webster.ipynb
    - part: "Library: studies"
      chapters:
        - nbs/library/study/stevens.ipynb
        - nbs/library/study/estimators.ipynb
        - nbs/library/study/sampling.ipynb
        - nbs/library/study/workers.ipynb
        - nbs/library/study/statistics.ipynb
        - nbs/library/study/run.ipynb
        - nbs/library/published/comparison.ipynb
        - nbs/library/published/johnston_grandage.ipynb
        - nbs/library/study/coverage.ipynb
        - nbs/library/published/shih.ipynb
        - nbs/library/study/model.ipynb
        - nbs/library/published/mong_wang.ipynb
        - nbs/library/published/mcgilchrist.ipynb
        - nbs/library/published/nair_shrivastava.ipynb
    - part: "Library: data"
      chapters:
        - nbs/library/base/errors.ipynb
        - nbs/library/base/arithmetic.ipynb
        - nbs/library/base/statistics/thresholds.ipynb
        - nbs/library/base/statistics/resampling.ipynb
        - nbs/library/general/noise/whitening.ipynb
        - nbs/library/averages/picture.ipynb
        - nbs/library/base/input/limits.ipynb
        - nbs/library/base/input/arrays.ipynb
        - nbs/library/base/input/options.ipynb
        - nbs/library/base/input/matching.ipynb
        - nbs/library/base/input/ties.ipynb
        - nbs/library/base/portable.ipynb
        - nbs/library/base/input/axis.ipynb
        - nbs/library/base/input/sample.ipynb
        - nbs/library/datasets.ipynb
        - nbs/library/reading/table.ipynb
        - nbs/library/reading/structure/rows.ipynb
        - nbs/library/reading/formats/text.ipynb
        - nbs/library/reading/formats/workbook.ipynb
        - nbs/library/reading/formats/sheets.ipynb
        - nbs/library/reading/formats/merges.ipynb
        - nbs/library/reading/formats/xlsx.ipynb
        - nbs/library/reading/formats/xls.ipynb
        - nbs/library/reading/formats/ods.ipynb
        - nbs/library/reading/structure/layout.ipynb
        - nbs/library/reading/structure/row_names.ipynb
        - nbs/library/reading/values/characters.ipynb
        - nbs/library/reading/values/cells.ipynb
        - nbs/library/reading/values/columns.ipynb
        - nbs/library/reading/values/dates.ipynb
        - nbs/library/reading/values/durations.ipynb
        - nbs/library/reading/values/midnight.ipynb
        - nbs/library/reading/values/times.ipynb
    - part: "Library: the course and the commands"
      chapters:
        - nbs/library/plots/teaching.ipynb
        - nbs/library/plots/ratios.ipynb
        - nbs/library/widgets/explorer.ipynb
        - nbs/library/widgets/curve.ipynb
        - nbs/library/widgets/ratios.ipynb
        - nbs/library/course/exercises.ipynb
        - nbs/library/course/lessons.ipynb
        - nbs/library/cli/main.ipynb
        - nbs/library/cli/fit.ipynb
        - nbs/library/cli/course.ipynb
        - nbs/library/cli/server.ipynb
        - nbs/library/plots/sets.ipynb
        - nbs/library/plots/fieller.ipynb
        - nbs/library/plots/planning.ipynb
        - nbs/library/widgets/intervals.ipynb
        - nbs/library/widgets/design.ipynb
        - nbs/library/plots/paths.ipynb
        - nbs/library/plots/bias.ipynb
        - nbs/library/widgets/models.ipynb
        - nbs/library/plots/averages.ipynb
        - nbs/library/plots/exponentials.ipynb
        - nbs/library/widgets/sums.ipynb
        - nbs/library/course/markup.ipynb
        - nbs/library/widgets/painter.ipynb
        - nbs/library/published/errata.ipynb

# Quarto would rewrite a notebook that it ran. The filter gives it a copy that has been run instead.
execute:
  enabled: false
ipynb-filters:
  - tools/book_filter.py

bibliography: nbs/references.bib
csl: nbs/references.csl

format:
  html:
    html-math-method: mathml
    number-sections: false
    code-overflow: wrap
    css: nbs/book.css
    toc: true
