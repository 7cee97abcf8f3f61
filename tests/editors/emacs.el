;;; emacs.el --- Drives Eglot, with the set-up in editors/emacs -*- lexical-binding: t -*-

(require 'strd-mode)

(defun wait-for (what condition)
  "Wait until CONDITION holds, or fail for want of WHAT."
  (with-timeout (60 (error "No %s" what))
    (while (not (funcall condition))
      (accept-process-output nil 0.02))))

(defun lit ()
  "The text of each lit step."
  (mapcar (lambda (overlay) (buffer-substring-no-properties (overlay-start overlay) (overlay-end overlay)))
          (seq-filter (lambda (overlay) (overlay-get overlay 'strd-lit)) (overlays-in (point-min) (point-max)))))

(setq strd-command '("strd" "lsp" "--no-audio"))
(find-file "song.strd")
(insert "太鼓: s [bd sd]")
(run-hooks 'post-command-hook)
(wait-for "server" #'eglot-current-server)
(strd-play-statement)
(wait-for "lit step" (lambda () (equal (lit) '("sd"))))
(strd-hush)
(wait-for "silence" (lambda () (null (lit))))
(strd-undo)
(wait-for "music after an undo" #'lit)
(princ "Emacs passed\n")
