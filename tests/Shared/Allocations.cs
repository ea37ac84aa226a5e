using System.Runtime;

namespace SdeCluster.Tests;

internal static class Allocations
{
    /// <summary>The bytes that the work allocates on this thread.</summary>
    public static long Of(Action work)
    {
        // A background collection discards the unused part of every thread's 8 kB buffer, which then counts as allocated.
        if (GCSettings.LatencyMode != GCLatencyMode.Batch)
        {
            throw new InvalidOperationException("The background collector is on. Unset DOTNET_gcConcurrent.");
        }

        var before = GC.GetAllocatedBytesForCurrentThread();
        work();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
