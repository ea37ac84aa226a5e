namespace SdeCluster.Storage.Databases;

/// <summary>Tells a folder that other hosts may also reach from one on this machine's own disk.</summary>
internal static class FileSystems
{
    // For a share that looks like a local disk, as it can inside a virtual machine.
    private const string SharedVariable = "SDE_SHARED_FOLDERS";

    /// <summary>
    /// True of NFS, SMB, Lustre, GPFS and Ceph. It is also true of FUSE, which many network file systems use, and of any
    /// kind that the runtime does not know, since to treat a local disk as shared costs only speed.
    /// </summary>
    public static bool MayBeShared(string folder)
    {
        if (Environment.GetEnvironmentVariable(SharedVariable) == "1")
        {
            return true;
        }

        var path = Path.GetFullPath(folder);
        try
        {
            var drive = new DriveInfo(path);
            return drive.DriveType is DriveType.Network or DriveType.Unknown
                || drive.DriveFormat.Contains("fuse", StringComparison.OrdinalIgnoreCase);
        }
        catch (Exception error) when (error is ArgumentException or IOException or UnauthorizedAccessException)
        {
            // Windows has no drive for a path that names its server.
            return true;
        }
    }
}
