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
        - nbs/library/least_squares/problem.ipynb
        - nbs/library/least_squares/shape.ipynb
        - nbs/library/least_squares/section.ipynb
        - nbs/library/least_squares/search.ipynb
        - nbs/library/least_squares/fixed_beta.ipynb
        - nbs/library/least_squares/solve.ipynb
    - part: "Library: inference"
      chapters:
        - nbs/library/inference/estimate.ipynb
        - nbs/library/inference/sets.ipynb
        - nbs/library/inference/wald.ipynb
        - nbs/library/inference/profile.ipynb
        - nbs/library/inference/bootstrap.ipynb
        - nbs/library/inference/intervals.ipynb
        - nbs/library/inference/inverse.ipynb
        - nbs/library/inference/forms.ipynb
        - nbs/library/inference/lack_of_fit.ipynb
    - part: "Library: exact sets and regions"
      chapters:
        - nbs/library/inference/inversion.ipynb
        - nbs/library/inference/tangent.ipynb
        - nbs/library/inference/exact.ipynb
        - nbs/library/inference/joint.ipynb
        - nbs/library/inference/shadow.ipynb
        - nbs/library/region.ipynb
        - nbs/library/plots/regions.ipynb
    - part: "Library: any model"
      chapters:
        - nbs/library/models/model.ipynb
        - nbs/library/models/parser.ipynb
        - nbs/library/models/formula.ipynb
        - nbs/library/models/function.ipynb
        - nbs/library/models/regression.ipynb
        - nbs/library/models/minimize.ipynb
        - nbs/library/models/refit.ipynb
        - nbs/library/models/named.ipynb
        - nbs/library/models/columns.ipynb
        - nbs/library/models/recipe.ipynb
        - nbs/library/models/specify.ipynb
        - nbs/library/models/profile.ipynb
        - nbs/library/models/uncertainty.ipynb
    - part: "Library: the classical iterations"
      chapters:
        - nbs/library/iterative/path.ipynb
        - nbs/library/iterative/newton.ipynb
        - nbs/library/iterative/rho.ipynb
        - nbs/library/inference/iterative_fit.ipynb
    - part: "Library: bias and curvature"
      chapters:
        - nbs/library/nonlinearity/expansion.ipynb
        - nbs/library/nonlinearity/curvature.ipynb
        - nbs/library/nonlinearity/resampling.ipynb
        - nbs/library/nonlinearity/jackknife.ipynb
    - part: "Library: fits and results"
      chapters:
        - nbs/library/fit.ipynb
        - nbs/library/fit_many.ipynb
        - nbs/library/result/fit.ipynb
        - nbs/library/result/estimates.ipynb
        - nbs/library/result/inference.ipynb
        - nbs/library/result/nonlinearity.ipynb
        - nbs/library/notes.ipynb
        - nbs/library/summary.ipynb
        - nbs/library/plots/figure.ipynb
        - nbs/library/plots/fitting.ipynb
        - nbs/library/fit_model.ipynb
        - nbs/library/compare.ipynb
        - nbs/library/analysis/base.ipynb
        - nbs/library/analysis/curve.ipynb
        - nbs/library/analysis/curve_region.ipynb
        - nbs/library/analysis/model.ipynb
        - nbs/library/analysis/model_region.ipynb
    - part: "Library: ratio estimators"
      chapters:
        - nbs/library/ratio/matrix.ipynb
        - nbs/library/ratio/estimators.ipynb
        - nbs/library/ratio/information.ipynb
        - nbs/library/ratio/approximations.ipynb
        - nbs/library/ratio/portman.ipynb
        - nbs/library/ratio/choices.ipynb
        - nbs/library/inference/ratio_fit.ipynb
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
        - nbs/library/analysis/exponentials.ipynb
        - nbs/library/fit_exponentials.ipynb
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
        - nbs/library/rotation/layout.ipynb
        - nbs/library/rotation/simulate.ipynb
        - nbs/library/rotation/trial.ipynb
        - nbs/library/rotation/projection.ipynb
        - nbs/library/rotation/strata.ipynb
        - nbs/library/rotation/components.ipynb
        - nbs/library/rotation/transform.ipynb
        - nbs/library/rotation/split_plot.ipynb
        - nbs/library/rotation/estimates.ipynb
        - nbs/library/rotation/means.ipynb
        - nbs/library/rotation/trends.ipynb
        - nbs/library/rotation/seasons.ipynb
        - nbs/library/rotation/growth_model.ipynb
        - nbs/library/rotation/growth.ipynb
        - nbs/library/rotation/spread.ipynb
        - nbs/library/rotation/curve.ipynb
        - nbs/library/rotation/worth.ipynb
        - nbs/library/rotation/partition.ipynb
        - nbs/library/rotation/common.ipynb
        - nbs/library/rotation/common_curve.ipynb
        - nbs/library/plots/rotation.ipynb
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
        - nbs/library/errors.ipynb
        - nbs/library/limits.ipynb
        - nbs/library/inputs.ipynb
        - nbs/library/options.ipynb
        - nbs/library/matching.ipynb
        - nbs/library/ties.ipynb
        - nbs/library/portable.ipynb
        - nbs/library/axis.ipynb
        - nbs/library/sample.ipynb
        - nbs/library/datasets.ipynb
        - nbs/library/reading/table.ipynb
        - nbs/library/reading/rows.ipynb
        - nbs/library/reading/text.ipynb
        - nbs/library/reading/workbook.ipynb
        - nbs/library/reading/sheets.ipynb
        - nbs/library/reading/merges.ipynb
        - nbs/library/reading/xlsx.ipynb
        - nbs/library/reading/xls.ipynb
        - nbs/library/reading/ods.ipynb
        - nbs/library/reading/layout.ipynb
        - nbs/library/reading/row_names.ipynb
        - nbs/library/reading/characters.ipynb
        - nbs/library/reading/cells.ipynb
        - nbs/library/reading/columns.ipynb
        - nbs/library/reading/dates.ipynb
        - nbs/library/reading/durations.ipynb
        - nbs/library/reading/midnight.ipynb
        - nbs/library/reading/times.ipynb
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
