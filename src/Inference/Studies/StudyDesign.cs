using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Studies;

/// <summary>One replicate of one process: a series of a study, and all that is needed to score its fits.</summary>
internal sealed record StudyCase(KnownProcess Process, int Replicate, IReadOnlyList<Baseline> Baselines, double P)
{
    /// <summary>The first replicate of a process is shown in full. Of the others a study keeps only scores.</summary>
    internal bool KeepsDraws => Replicate == 1;
}

/// <summary>A simulation study. Its series go process by process, and each replicate is simulated afresh.</summary>
internal sealed record StudyDesign(IReadOnlyList<KnownProcess> Processes, int Replicates)
{
    public IReadOnlyList<Baseline> Baselines { get; init; } = [];

    /// <summary>The order of the distances between peaks.</summary>
    public double P { get; init; } = 1;

    /// <summary>The splines and ARMA are fitted under the exact likelihood too, beside the Whittle likelihood of the settings.</summary>
    public bool AlsoExact { get; init; }

    /// <summary>The models of a sweep, which may be a study.</summary>
    public static ModelId[] ModelsOf(SweepSettings settings, StudyDesign? study)
    {
        var models = settings.Models;
        return
        [
            .. models.Union(
                models
                    .Where(model => study is { AlsoExact: true } && model.Traits.CanBeExact)
                    .Select(model => model with { Likelihood = Likelihood.Exact })
            ),
        ];
    }

    /// <summary>Whether a study scores the average of its models.</summary>
    public static bool Averages(SweepSettings settings) => SweepResult.ShowsAverage(settings);

    /// <summary>A model's draws are needed after its summary if they will be averaged, or may be added to.</summary>
    public static bool NeedsDrawsUntilAssembled(SweepSettings settings) => Averages(settings) || settings.InRounds;

    public StudyCase CaseOf(int series) => new(Processes[series / Replicates], (series % Replicates) + 1, Baselines, P);

    public StudyDesign Checked(int mostSeries)
    {
        SettingsRules.Require(
            Processes.Count > 0 && Processes.All(process => process is not null),
            "A study needs at least one [[process]]."
        );
        SettingsRules.Within("replicates", Replicates, 1, mostSeries / Processes.Count);
        SettingsRules.Require(P is >= 1 and <= 1000, $"p must be from 1 to 1000, not {P}.");
        SettingsRules.Require(
            Processes.Sum(process => (long)process.Checked().Length) * Replicates <= 4L * SettingsRules.LongestSeries,
            $"A study may simulate {4L * SettingsRules.LongestSeries} samples in all. Use fewer replicates."
        );
        SettingsRules.Require(
            Processes.DistinctBy(process => (process.Name, process.Length)).Count() == Processes.Count,
            "Two processes have the same name and length. Give each its own name."
        );
        return this;
    }

    public IEnumerable<TimeSeries> Simulate(long seed) =>
        Enumerable
            .Range(0, Processes.Count * Replicates)
            .Select(CaseOf)
            .Select(one => new TimeSeries(one.Process.Simulate(new(SeedOf(one, seed))))
            {
                Name = $"{one.Process.Name}, n = {one.Process.Length}, replicate {one.Replicate}",
            });

    /// <summary>From the process's name and length and the replicate, so a smaller study is a part of a larger one.</summary>
    public static long SeedOf(StudyCase one, long seed) =>
        RandomStream.Derive(
            seed,
            [one.Process.Length, one.Replicate, .. one.Process.Name.Select(letter => (long)letter)]
        );
}
