using SdeCluster.Inference.Models;

namespace SdeCluster.Inference.Sweeps;

/// <summary>Reads settings that <see cref="SettingsRules.Resolve"/> has filled in.</summary>
internal static class ResolvedSettings
{
    extension(SweepSettings settings)
    {
        public int ChainLength => settings.Iterations!.Value;

        public int LongestChain => settings.MaxIterations!.Value;

        public int SegmentLimit => settings.MaxSegments!.Value;

        public int ShortestSegment => settings.MinSegment!.Value;

        /// <summary>The fewest samples between two cuts of the mean. Only a shortest segment that was raised holds for those too.</summary>
        public int ShortestStep =>
            settings.ShortestSegment > Presets.UsualMinSegment ? settings.ShortestSegment : SettingsRules.ShortestStep;

        /// <summary>The most segments that the search for changes may find.</summary>
        public int MostToSettle =>
            settings.AutoMaxSegments is true ? SettingsRules.MostSegments : settings.SegmentLimit;

        public bool Drifts => settings.Drift == DriftChoice.Auto;

        public bool InRounds => settings.LongestChain > 0;

        /// <summary>The models go beyond the paper's.</summary>
        public bool HasArmaOrLines => settings.Lines == LineChoice.Auto || settings.Kernels.Contains(Kernel.Arma);

        /// <summary>No kernel is a Gaussian process, which fits one segment.</summary>
        public bool AllKernelsFindChanges => settings.Kernels.All(kernel => KernelTraits.Of(kernel).FindsChanges);

        /// <summary>In the order of a result.</summary>
        public ModelId[] Models =>
            [
                .. settings.Kernels.SelectMany(
                    kernel => KernelTraits.Of(kernel).Bases(settings),
                    (kernel, bases) => new ModelId(kernel, bases, settings.Likelihood)
                ),
            ];
    }
}
