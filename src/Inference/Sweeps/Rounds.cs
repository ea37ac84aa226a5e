using SdeCluster.Inference.Models;
using SdeCluster.Inference.Results;

namespace SdeCluster.Inference.Sweeps;

/// <summary>
/// The lengths of chains in a sweep in rounds. A chain's path never depends on how long it will be run, so a round only
/// continues it, and <see cref="RoundPlanner"/> only says how far.
/// </summary>
internal static class Rounds
{
    /// <summary>The iterations of the one chain that every model gets.</summary>
    public const int ScreeningLength = 40;

    /// <summary>Still of one chain, for a model that has no weight but that a result shows.</summary>
    public const int LongScreeningLength = 160;

    /// <summary>The fewest iterations of a model that has all its chains.</summary>
    public const int ShortestFullRun = 256;

    /// <summary>Moves tune themselves up to here, and a model that has all its chains discards at least this much.</summary>
    public const int BurnIn = 128;

    /// <summary>Of a chain that is long enough for the rest to cover <see cref="BurnIn"/>.</summary>
    public const double ShareKept = 0.75;

    public const int UsualCeiling = 8192;

    /// <summary>The length that each model is given when its sweep starts.</summary>
    public static int FirstLength(SweepSettings settings) => settings.InRounds ? ScreeningLength : settings.ChainLength;

    /// <summary>How many chains a model has when they are this long.</summary>
    public static int ChainsAt(SweepSettings settings, int iterations) =>
        settings.InRounds && iterations < ShortestFullRun ? 1 : settings.Chains;

    /// <summary>In the units of <see cref="KernelTraits.Cost"/>. At least the best model of each kernel gets a full run.</summary>
    public static double LeastCostAfterScreening(SweepSettings settings, IEnumerable<ModelId> models) =>
        models.GroupBy(model => model.Kernel).Sum(own => own.Max(model => model.Traits.Cost(model)))
        * settings.Chains
        * settings.ChainLength;

    /// <summary>Whether a model has had all its chains, and not only a screening run by one.</summary>
    public static bool RanInFull(SweepSettings settings, ModelSummary model) =>
        !settings.InRounds || model.Iterations >= ShortestFullRun;
}
