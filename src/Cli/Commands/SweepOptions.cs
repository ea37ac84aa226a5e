using System.CommandLine;
using System.Globalization;
using SdeCluster.Formats.Studies;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Cli.Commands;

/// <summary>The options that choose a sweep's models and chains.</summary>
/// <param name="study">They belong to a study, which can use both likelihoods.</param>
internal sealed class SweepOptions(bool study = false)
{
    private static readonly SweepSettings s_defaults = SettingsRules.Resolve(new());

    private readonly PeakOptions _peaks = new();
    private readonly Option<string?> _preset = Options.Text(
        "--preset",
        $"paper gives James and Menzies' model: the spline alone, without lines, with a constant mean, Gaussian changes, fixed limits and {Presets.UsualFixedLength} iterations. Other options change it one by one.",
        "default|paper"
    );

    private readonly Option<string[]> _transforms = Options.List(
        "--transform",
        $"Steps applied in order, from: {Names.All<Transform>()}."
    );
    private readonly Option<string[]> _kernels = Options.List(
        "--kernels",
        $"Priors to compare, from: {Names.All<Kernel>()}; or all, for the paper's six. Default: spline,arma."
    );
    private readonly Option<string?> _bases = Options.Text(
        "--bases",
        $"The spline's numbers of basis functions M: 10..70:5, 10,24,49 or 30. The largest is also the most coefficients of arma, up to 128. Default: {BasesSyntax.Format(s_defaults.Bases)}.",
        "RANGE"
    );
    private readonly Option<string?> _lines = Options.Text(
        "--lines",
        "Cycles, with their harmonics, on top of the noise: auto or none. Default: auto.",
        "NAME"
    );
    private readonly Option<string?> _mean = Options.Text(
        "--mean",
        "auto fits a trend, steps, turns and events, each by its evidence; constant gives each segment one level, as the paper does. Default: auto.",
        "NAME"
    );
    private readonly Option<string?> _drift = Options.Text(
        "--drift",
        "auto lets the noise and the cycles change gradually, each by its evidence; none holds them still between change points. Default: auto, unless the mean is constant.",
        "NAME"
    );
    private readonly Option<string?> _changes = Options.Text(
        "--changes",
        "gaussian takes the noise to be Gaussian; robust allows for spikes, heavy tails, bursts and repeating waveforms; auto checks which fits. Default: auto.",
        "NAME"
    );
    private readonly Option<string?> _peakMethod = Options.Text(
        "--peak-method",
        "local judges a peak against its surroundings, and paper against the highest. Default: local; or paper with another --peak-* option.",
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
            : $"Run every chain for this many iterations, burn-in included. Default: rounds, until the answer has converged."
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
    private readonly Option<string[]> _periods = Options.List(
        "--period",
        "Fit a cycle of each of these periods, in the series' unit of time, and say how probable it is. With dates, the day, the week and the year are tried anyway."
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
            _preset,
            _kernels,
            _bases,
            _lines,
            _mean,
            _drift,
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

    public IEnumerable<Option> All => [_transforms, .. Models, _periods, _bands, _oneSided];

    /// <summary>Whether the command line asks for both likelihoods; null if it names none.</summary>
    public bool? BothLikelihoods(ParseResult given) =>
        given.GetValue(_likelihood) is { } name ? name == StudyFile.BothLikelihoods : null;

    /// <param name="given">The command line.</param>
    /// <param name="basis">The settings for what it leaves out.</param>
    public SweepSettings Read(ParseResult given, SweepSettings basis)
    {
        var models = ReadModels(given, basis);
        var peaks = _peaks.AnyGiven(given) ? _peaks.Read(given, basis.Peaks ?? new PeakRule()) : null;
        return SettingsRules.Resolve(
            ReadLengths(given, models) with
            {
                Transforms =
                [
                    .. (given.GetValue(_transforms) ?? []).Select(name =>
                        Names.Parse<Transform>(Setting.Transform, name)
                    ),
                ],
                Peaks = peaks ?? basis.Peaks,
                PeakMethod = Names.ParseIfGiven<PeakMethod>(Setting.PeakMethod, given.GetValue(_peakMethod))
                    ?? (peaks is null ? basis.PeakMethod : PeakMethod.Paper),
                Bands = [.. (given.GetValue(_bands) ?? []).Select(BandOf)],
                Periods = [.. (given.GetValue(_periods) ?? []).Select(Names.Period)],
                Seed = given.GetValue(_seed) ?? basis.Seed,
                OneSided = given.GetValue(_oneSided),
            }
        );
    }

    private SweepSettings ReadModels(ParseResult given, SweepSettings basis)
    {
        var likelihood = study
            ? StudyFile.LikelihoodOf(Setting.Likelihood, given.GetValue(_likelihood))
            : Names.ParseIfGiven<Likelihood>(Setting.Likelihood, given.GetValue(_likelihood));
        return basis with
        {
            Preset = Names.ParseIfGiven<Preset>(Setting.Preset, given.GetValue(_preset)) ?? basis.Preset,
            Kernels = given.GetValue(_kernels) is [_, ..] kernels
                ? Names.Kernels(Setting.Kernels, kernels)
                : basis.Kernels,
            Bases = given.GetValue(_bases) is { } bases ? BasesSyntax.Parse(bases) : basis.Bases,
            Likelihood = likelihood ?? basis.Likelihood,
            Taper = given.GetValue(_taper) ?? basis.Taper,
            Lines = Names.ParseIfGiven<LineChoice>(Setting.Lines, given.GetValue(_lines)) ?? basis.Lines,
            Mean = Names.ParseIfGiven<MeanChoice>(Setting.Mean, given.GetValue(_mean)) ?? basis.Mean,
            Drift = Names.ParseIfGiven<DriftChoice>(Setting.Drift, given.GetValue(_drift)) ?? basis.Drift,
            Changes = Names.ParseIfGiven<ChangeMethod>(Setting.Changes, given.GetValue(_changes)) ?? basis.Changes,
            MaxSegments = given.GetValue(_maxSegments) ?? basis.MaxSegments,
            MinSegment = given.GetValue(_minSegment) ?? basis.MinSegment,
        };
    }

    // A ceiling alone asks for rounds with their usual floor, whatever fixed length a study has.
    private SweepSettings ReadLengths(ParseResult given, SweepSettings basis)
    {
        var iterations = given.GetValue(_iterations);
        var ceiling = given.GetValue(_maxIterations);
        var beginsRounds = ceiling > 0 && basis.MaxIterations is not > 0;
        return basis with
        {
            Chains = given.GetValue(_chains) ?? basis.Chains,
            Iterations = iterations ?? (beginsRounds ? null : basis.Iterations),
            MaxIterations = ceiling ?? basis.MaxIterations,
            BurnIn = given.GetValue(_burnIn) ?? ((iterations ?? ceiling) is null ? basis.BurnIn : null),
            KeptDraws = given.GetValue(_keptDraws) ?? basis.KeptDraws,
        };
    }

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
                $"{Setting.Band} cannot read '{text}'. Write a name and a range of frequencies, as in alpha=8..12."
            );
    }
}
