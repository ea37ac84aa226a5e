using System.CommandLine;
using System.Globalization;
using SdeCluster.Formats.Studies;
using SdeCluster.Inference;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Cli.Commands;

/// <summary>The options that choose a sweep's models and chains.</summary>
/// <param name="study">They belong to a study, which can use both likelihoods.</param>
internal sealed class SweepOptions(bool study = false)
{
    private static readonly SweepSettings s_defaults = new();

    private readonly PeakOptions _peaks = new();
    private readonly Option<string[]> _transforms = Options.List(
        "--transform",
        $"Steps applied in order, from: {Names.All<Transform>()}."
    );
    private readonly Option<string[]> _kernels = Options.List(
        "--kernels",
        $"Priors to compare, from: {Names.All<Kernel>()}; or all, for the paper's six. Default: spline,arma; or spline with --bases, --likelihood or --taper."
    );
    private readonly Option<string?> _bases = Options.Text(
        "--bases",
        $"The spline's numbers of basis functions M: 10..70:5, 10,24,49 or 30. The largest is also the most coefficients of arma, up to 128. Default: {BasesSyntax.Format(s_defaults.Bases)}.",
        "RANGE"
    );
    private readonly Option<string?> _lines = Options.Text(
        "--lines",
        "Sinusoids on top of the spline or arma: auto or none. Default: auto; or none with --kernels, --bases, --likelihood or --taper.",
        "NAME"
    );
    private readonly Option<string?> _changes = Options.Text(
        "--changes",
        "gaussian takes the noise to be Gaussian; robust allows for spikes, heavy tails, bursts and repeating waveforms; auto checks which fits. Default: auto; or gaussian with --kernels, --bases, --likelihood or --taper.",
        "NAME"
    );
    private readonly Option<string?> _peakMethod = Options.Text(
        "--peak-method",
        "local judges a peak against its surroundings, and paper against the highest. Default: local with arma or lines; otherwise, or with another --peak-* option, paper.",
        "NAME"
    );
    private readonly Option<int?> _chains = Options.Whole(
        "--chains",
        $"Replicate chains a model. Default: {Defaults(study).Chains}."
    );
    private readonly Option<int?> _iterations = Options.Whole(
        "--iterations",
        study
            ? $"Iterations a chain, burn-in included. Default: {StudyFile.Defaults.Iterations}."
            : $"Run every chain for this many iterations, burn-in included. Default: rounds, until the answer has converged; or {FirstRelease.Settings.Iterations} for the paper's model."
    );
    private readonly Option<int?> _maxIterations = Options.Whole(
        "--max-iterations",
        $"Run in rounds, and stop extending a chain at this length. --iterations is then the least for a model with weight. Default: {(study ? "no rounds" : $"{s_defaults.MaxIterations}")}."
    );
    private readonly Option<int?> _burnIn = Options.Whole(
        "--burn-in",
        "Iterations discarded at the start. Default: half."
    );
    private readonly Option<int?> _keptDraws = Options.Whole(
        "--keep-draws",
        $"The most draws of the spectra kept for a model. Default: {Defaults(study).KeptDraws}."
    );
    private readonly Option<int?> _maxSegments = Options.Whole(
        "--max-segments",
        $"The most segments; 1 is the stationary model. Default: {s_defaults.MaxSegments}, or more if the series seems to need them."
    );
    private readonly Option<int?> _minSegment = Options.Whole(
        "--min-segment",
        $"The fewest samples in a segment. Default: {s_defaults.MinSegment}, or half of a short series."
    );
    private readonly Option<string?> _likelihood = Options.Text(
        "--likelihood",
        $"One of: {Names.All<Likelihood>()}{(study ? ", both" : "")}. Default: auto, which is exact unless a Gaussian process is swept.",
        "NAME"
    );
    private readonly Option<double?> _taper = Options.Number(
        "--taper",
        $"The share tapered at each end of a segment, for the Whittle likelihood. Default: {s_defaults.Taper}."
    );
    private readonly Option<long?> _seed = Options.Long(
        "--seed",
        $"The same seed gives the same result. Default: {s_defaults.Seed}."
    );
    private readonly Option<string[]> _bands = Options.List(
        "--band",
        "Report each segment's power in these ranges of frequency, such as alpha=8..12,beta=13..30."
    );
    private readonly Option<bool> _oneSided = Options.Flag(
        "--one-sided",
        "Report the one-sided density, as SciPy does, not the two-sided one of R."
    );

    /// <summary>Those that a study can override.</summary>
    public IEnumerable<Option> Models =>
        [
            _kernels,
            _bases,
            _lines,
            _changes,
            _chains,
            _iterations,
            _maxIterations,
            _burnIn,
            _keptDraws,
            _maxSegments,
            _minSegment,
            _likelihood,
            _taper,
            _seed,
            _peakMethod,
            .. _peaks.All,
        ];

    public IEnumerable<Option> All => [_transforms, .. Models, _bands, _oneSided];

    /// <summary>Whether the command line asks for both likelihoods; null if it names none.</summary>
    public bool? BothLikelihoods(ParseResult given) =>
        given.GetValue(_likelihood) is { } name ? name == StudyFile.BothLikelihoods : null;

    /// <param name="given">The command line.</param>
    /// <param name="basis">The settings for what it leaves out.</param>
    public SweepSettings Read(ParseResult given, SweepSettings basis) =>
        SettingsRules.Resolve(
            Choices(given, basis.Peaks).Over(basis) with
            {
                Transforms =
                [
                    .. (given.GetValue(_transforms) ?? []).Select(name =>
                        Names.Parse<Transform>(_transforms.Name, name)
                    ),
                ],
                Chains = given.GetValue(_chains) ?? basis.Chains,
                BurnIn = given.GetValue(_burnIn)
                    ?? ((given.GetValue(_iterations) ?? given.GetValue(_maxIterations)) is null ? basis.BurnIn : null),
                KeptDraws = given.GetValue(_keptDraws) ?? basis.KeptDraws,
                Bands = [.. (given.GetValue(_bands) ?? []).Select(BandOf)],
                Seed = given.GetValue(_seed) ?? basis.Seed,
                OneSided = given.GetValue(_oneSided),
            }
        );

    private ModelChoices Choices(ParseResult given, PeakRule basis) =>
        new()
        {
            Kernels = given.GetValue(_kernels) is [_, ..] kernels ? Names.Kernels(_kernels.Name, kernels) : null,
            Bases = given.GetValue(_bases) is { } bases ? BasesSyntax.Parse(bases) : null,
            Likelihood = study
                ? StudyFile.LikelihoodOf(_likelihood.Name, given.GetValue(_likelihood))
                : Names.ParseIfGiven<Likelihood>(_likelihood.Name, given.GetValue(_likelihood)),
            Taper = given.GetValue(_taper),
            Lines = Names.ParseIfGiven<LineChoice>(_lines.Name, given.GetValue(_lines)),
            Changes = Names.ParseIfGiven<ChangeMethod>(_changes.Name, given.GetValue(_changes)),
            MaxSegments = given.GetValue(_maxSegments),
            MinSegment = given.GetValue(_minSegment),
            Iterations = given.GetValue(_iterations),
            MaxIterations = given.GetValue(_maxIterations),
            Peaks = _peaks.AnyGiven(given) ? _peaks.Read(given, basis) : null,
            PeakMethod = Names.ParseIfGiven<PeakMethod>(_peakMethod.Name, given.GetValue(_peakMethod)),
        };

    private static SweepSettings Defaults(bool study) => study ? StudyFile.Defaults : s_defaults;

    private static FrequencyBand BandOf(string text)
    {
        var equals = text.LastIndexOf('=');
        return
            text[(equals + 1)..].Split("..") is [var from, var to]
            && double.TryParse(from, CultureInfo.InvariantCulture, out var low)
            && double.TryParse(to, CultureInfo.InvariantCulture, out var high)
            ? new(equals > 0 ? text[..equals] : text, low, high)
            : throw new InvalidInputException(
                $"--band cannot read '{text}'. Write a name and a range of frequencies, as in alpha=8..12."
            );
    }
}
