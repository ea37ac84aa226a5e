using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>
/// Finds the parts of a segment's posterior that its proposal lacks. A pilot walks among the zeros, and wherever the proposal keeps
/// failing to take a copy of it away, its zeros join the archive. That depends on the samples alone, so the chains stay independent.
/// </summary>
internal static class ArchiveSearch
{
    // The pilot leans to higher orders, which join modes that no single step does.
    private const double Tilt = 0.7;

    private const int FailuresForASet = 8;
    private const int PassesBetweenJumps = 8;

    // Every set that is found earns more passes.
    private const int FirstPasses = 200;
    private const int PassesASet = 60;
    private const int MostPasses = 6000;
    private const int MostSets = 200;

    private const int MostStarts = 50;

    public static ZeroArchive Run(ArmaNoiseModel model, Extent extent)
    {
        var (archive, random) = (new ZeroArchive(extent.Length), new RandomStream(extent.Length));
        var (pilot, copy) = (new ArmaNoise(model), new ArmaNoise(model));
        if (!Start(pilot, extent, random))
        {
            return archive;
        }

        var (walk, jump, moves) = (
            new ZeroMoves(model.Prior) { Tilt = Tilt },
            new ArchiveMove(model.Prior),
            new MoveTally()
        );
        double Earned() =>
            LongSegments.Share(extent.Length) * Math.Min(FirstPasses + (PassesASet * archive.Count), MostPasses);
        for (int pass = 0, failures = 0; pass < Earned() && archive.Count < MostSets; pass++)
        {
            walk.Update(pilot, random, moves);
            copy.Keep(pilot, extent);
            failures = jump.Try(copy, archive, random) ? 0 : failures + 1;
            if (pass % PassesBetweenJumps == 0 && CanWalk(copy))
            {
                pilot.Keep(copy, extent);
            }

            if (failures == FailuresForASet)
            {
                archive.Add(pilot.Point.Filter.Ma);
                failures = 0;
            }
        }

        return archive;
    }

    private static bool CanWalk(ArmaNoise noise) => noise.Point.Filter.Ar.Order <= ArmaFilter.HighestMixedOrder;

    private static bool Start(ArmaNoise pilot, Extent extent, RandomStream random)
    {
        for (var start = 0; start < MostStarts; start++)
        {
            pilot.Disperse(extent, random);
            if (CanWalk(pilot))
            {
                return true;
            }
        }

        return false;
    }
}
